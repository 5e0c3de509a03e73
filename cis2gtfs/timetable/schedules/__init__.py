"""Which paths run on which days?"""
