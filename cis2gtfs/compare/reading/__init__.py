"""What is in a written GTFS feed?"""
