dibit_room(instrument USES base dsp phy radio core air suites)
