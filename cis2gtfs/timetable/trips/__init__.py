"""Which trips does a path make, and which of them are the same?"""
