dibit_room(layer2 SAMPLE_PATH USES base)
