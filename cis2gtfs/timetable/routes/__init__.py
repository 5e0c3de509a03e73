"""Which route is a trip on, in which direction, and under what name?"""
