dibit_room(suites USES base core air layer2 layer3 phy)
