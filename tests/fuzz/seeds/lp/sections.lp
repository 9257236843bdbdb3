\ Every section
Maximize
 gain: 3 x[1,2] + 4e0 y - [ x[1,2]^2 + 2 x[1,2] * y ] / 2 + 1
Subject To
 room: 2 x[1,2] + 5 y <= 1.5D+1
 -1 <= x[1,2] - é <= 4
 when: z = 1 -> y >= 2
 q: [ y ^ 2 ] =< 9
Lazy Constraints 1
 late: y - 3 > -inf
Bounds
 1 <= y <= 3
 é free
 -Infinity <= z
Generals
 x[1,2]
Binary
 z
Semi-Continuous
 y
SOS
 pair: S1:: é:1 y:2
End
