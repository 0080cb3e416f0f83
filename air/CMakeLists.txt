dibit_room(air USES base dsp phy layer2 layer3 radio core)
