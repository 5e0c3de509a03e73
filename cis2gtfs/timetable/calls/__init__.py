"""Where does a path call, at what times, and with which notes?"""
