#include "exec/cuda_api.cu"
