"""What changes for passengers from one feed to another?"""
