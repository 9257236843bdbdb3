\ A market split over members of sets, and an indicator without a bound.
Minimize
 miss: over0 + under0 + over1 + under1 + over2 + under2 + 5 open
Subject To
 share0: 40 x0 + 85 x1 + 79 x2 + 26 x3 + 57 x4 + 87 x5 + 70 x6
  + 90 x7 + 84 x8 + 18 x9 + 87 x10 + 11 x11 + 70 x12 + 43 x13 - over0 + under0 + spare = 677
 share1: 80 x0 + 39 x1 + 34 x2 + 70 x3 + 79 x4 + 80 x5 + 70 x6
  + 60 x7 + 91 x8 + 29 x9 + 39 x10 + 91 x11 + 29 x12 + 76 x13 - over1 + under1 = 693
 share2: 59 x0 + 11 x1 + 95 x2 + 18 x3 + 30 x4 + 85 x5 + 15 x6
  + 48 x7 + 13 x8 + 44 x9 + 70 x10 + 86 x11 + 59 x12 + 64 x13 - over2 + under2 = 557
 closed: open = 0 -> spare <= 0
Bounds
 x0 <= 3
 x1 <= 3
 x2 <= 3
 x3 <= 3
 x4 <= 3
 x5 <= 3
 x6 <= 3
 x7 <= 3
 x8 <= 3
 x9 <= 3
 x10 <= 3
 x11 <= 3
 x12 <= 3
 x13 <= 3
General
 x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13
Binary
 open
SOS
 first: S1:: x0:1 x1:2 x2:3
 second: S1:: x3:1 x4:2 x5:3
 third: S2:: x6:1 x7:2 x8:3 x9:4
 fourth: S1:: over1:1 under2:2
End
