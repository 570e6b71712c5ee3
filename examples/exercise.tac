# Euclid's algorithm, as a textbook would set it.
1) a = 84
2) b = 36
3) if b == 0 goto (8)
4) t = a % b
5) a = b
6) b = t
7) goto (3)
8) return a
