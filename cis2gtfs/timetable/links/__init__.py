"""Which trip goes on as which, and what follows from that for passengers?"""
