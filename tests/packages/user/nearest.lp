\ The whole servings nearest to the cheapest fractional diet.
Minimize
 - 8 oatmeal - 8.625 milk - 4 pie + [ 2 oatmeal^2 + 2 chicken^2 + 2 eggs^2 + 2 milk^2 + 2 pie^2 + 2 bacon^2 ] / 2
Subject To
 energy: 110 oatmeal + 205 chicken + 160 eggs + 160 milk + 420 pie + 260 bacon >= 1970
 protein: 4 oatmeal + 32 chicken + 13 eggs + 8 milk + 4 pie + 14 bacon >= 55
 calcium: 2 oatmeal + 12 chicken + 54 eggs + 285 milk + 22 pie + 80 bacon >= 800
Bounds
 oatmeal <= 4
 chicken <= 3
 eggs <= 2
 milk <= 8
 pie <= 2
 bacon <= 2
Generals
 oatmeal chicken eggs milk pie bacon
End
