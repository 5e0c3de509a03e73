"""Where are the stations, and what are they called?"""
