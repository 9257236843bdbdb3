\ Which of three depots to open, and how to supply three towns from them at least cost.
Minimize
 cost: 500 open_north + 420 open_south + 610 open_west
   + 4 north_a + 6 north_b + 9 north_c + 8 south_a + 5 south_b + 4 south_c + 3 west_a + 3 west_b + 5 west_c
Subject To
 town_a: north_a + south_a + west_a >= 80
 town_b: north_b + south_b + west_b >= 70
 town_c: north_c + south_c + west_c >= 60
 north: north_a + north_b + north_c - 130 open_north <= 0
 south: south_a + south_b + south_c - 120 open_south <= 0
 west: west_a + west_b + west_c - 160 open_west <= 0
Binary
 open_north open_south open_west
End
