dibit_room(dsp SAMPLE_PATH USES base LIBRARIES ${LIQUID_LIBRARY} PkgConfig::fftw)
