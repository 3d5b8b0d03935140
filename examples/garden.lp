\ Beds of beans and of squash for the largest harvest: 34, at beans = 6 and squash = 4.
\ With two variables, `inroad compare --plot` can draw the polytope and each method's path.
Maximize
 harvest: 3 beans + 4 squash
Subject To
 land:    beans + squash <= 10
 water:   beans + 2 squash <= 14
 weeding: 3 beans + squash <= 26
 shade:   - beans + 2 squash <= 10
 order:   2 beans + 3 squash >= 4
End
