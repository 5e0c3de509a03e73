"""What do the filters keep, and what does the report count?"""
