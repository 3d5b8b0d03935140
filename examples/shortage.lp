\ Two depots supply three shops. The model is infeasible: there is enough stock in all,
\ but the harbour shop needs 70, and its two roads carry 40 and 25.
\ `inroad solve examples/shortage.lp --explain` finds that conflict.
Minimize
 cost: 4 north_harbour + 6 north_market + 9 north_station + 5 south_harbour + 3 south_market + 7 south_station
Subject To
 north_stock: north_harbour + north_market + north_station <= 100
 south_stock: south_harbour + south_market + south_station <= 80
 harbour: north_harbour + south_harbour >= 70
 market:  north_market + south_market >= 50
 station: north_station + south_station >= 30
Bounds
 north_harbour <= 40
 south_harbour <= 25
End
