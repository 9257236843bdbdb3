* branchwork basis 1
NAME          workshop
 XU chairs    wood
 XU tables    labour
ENDATA
