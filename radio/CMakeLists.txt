dibit_room(radio SAMPLE_PATH USES base dsp LIBRARIES PkgConfig::sndfile nlohmann_json::nlohmann_json)
