NAME          FIXED
ROWS
 N  COST
 G  MY ROW
COLUMNS
    X ONE     COST               1.0   MY ROW             2.0
RHS
              MY ROW             4.0
BOUNDS
 FR           X ONE
ENDATA
NAME
QUADOBJ
    X ONE     X ONE              2.0
ENDATA
