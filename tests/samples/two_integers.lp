Maximize
 gain: 3 x + 4 y
Subject To
 room: 2 x + 5 y <= 15
General
 x y
End
