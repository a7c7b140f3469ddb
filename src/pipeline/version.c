#include "pipeline/version.h"

#include <cJSON.h>
#include <cblas.h>
#include <fftw3.h>
#include <gsl/gsl_version.h>
#include <hdf5.h>
#include <muParserDLL.h>
#include <string.h>

#include "build_id.h"

const char VERSION[] = BUILD_VERSION, COMMIT[] = BUILD_COMMIT;
const char SIMULATION_CODE[] = BUILD_SIMULATION_CODE, THEORY_CODE[] = BUILD_THEORY_CODE;

void version_print_libraries(FILE *stream)
{
    unsigned major = 0, minor = 0, release = 0;
    H5get_libversion(&major, &minor, &release);
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    fprintf(stream, "compiler %s\nGSL %s\nFFTW %s\ncJSON %s\nmuParser %s\nHDF5 %u.%u.%u\n%s\n",
            __VERSION__, gsl_version, fftw_version + strlen("fftw-"), cJSON_Version(),
            mupGetVersion(parser), major, minor, release, openblas_get_config());
    mupRelease(parser);
}
