*SENSE:Maximize
NAME all
OBJSENSE
 MAX
OBJNAME gain
ROWS
 N spare
 N gain
 L room $ a comment
 G low
 E same
LAZYCONS 1
 L late
COLUMNS
 m 'MARKER' 'INTORG'
 x gain 3 room 2
 x low 1.0D+0 spare 1
 b late 1
 m 'MARKER' 'INTEND'
 y gain 4 same 5
 é low -1
RHS
 r room 15 gain -1
 s low 2
RANGES
 r room 4 same -2
BOUNDS
 UP b x 1e30
 BV b b
 SC b y 9
 MI b é
 UI b é -1
 FX b z 2
SOS
 S2 SOS pair 1
 x:1
 y 2
QMATRIX
 x x -2
 x y 1
 y x 1
QCMATRIX low
 y y 1
INDICATORS
 IF late b 1
ENDATA
