rbc_test(check SOURCES check_test.cpp LIBRARIES rbc::run RANKS 1 3)
