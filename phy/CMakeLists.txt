dibit_room(phy SAMPLE_PATH USES base dsp)
