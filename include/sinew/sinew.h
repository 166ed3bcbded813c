// All of the library. docs/library.md says where to start.
#pragma once

#include "sinew/fit.h"
#include "sinew/load.h"
#include "sinew/recording.h"
#include "sinew/self_test.h"
#include "sinew/simulation.h"
