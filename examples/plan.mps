* A workshop plans two months of chairs and tables for the most profit.
* What is not sold in the first month is stocked, at a cost, for the second.
* Up to 40 hours of overtime can be bought each month. The best profit is 8535.
NAME          PLAN
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood1
 L  wood2
 L  hours1
 L  hours2
 E  chairs1
 E  chairs2
 E  tables1
 E  tables2
COLUMNS
    mkchair1  profit             -12   wood1                2
    mkchair1  hours1               2   chairs1              1
    mkchair2  profit             -14   wood2                2
    mkchair2  hours2               2   chairs2              1
    mktable1  profit             -40   wood1                8
    mktable1  hours1               5   tables1              1
    mktable2  profit             -45   wood2                8
    mktable2  hours2               5   tables2              1
    slchair1  profit              45   chairs1             -1
    slchair2  profit              50   chairs2             -1
    sltable1  profit             140   tables1             -1
    sltable2  profit             160   tables2             -1
    stchair   profit              -2   chairs1             -1
    stchair   chairs2              1
    sttable   profit              -6   tables1             -1
    sttable   tables2              1
    extra1    profit             -15   hours1              -1
    extra2    profit             -15   hours2              -1
RHS
    limit     wood1              320   wood2              280
    limit     hours1             220   hours2             190
BOUNDS
 UP bound     slchair1            40
 LO bound     slchair2            20
 UP bound     slchair2            60
 UP bound     sltable1            15
 UP bound     sltable2            40
 UP bound     extra1              40
 UP bound     extra2              40
ENDATA
