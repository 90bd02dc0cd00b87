#define BOOST_TEST_MODULE balfem
#include <boost/test/unit_test.hpp>
