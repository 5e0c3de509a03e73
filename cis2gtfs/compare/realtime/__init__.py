"""How is a planner that has the old feed told of those changes?"""
