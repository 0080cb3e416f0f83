dibit_room(instrument USES base dsp phy radio core air wireline suites
  LIBRARIES Threads::Threads)
