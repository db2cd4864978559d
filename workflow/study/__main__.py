import gc
import os
import sys

# These libraries would start threads on import, and jobs/warm.py forks. Jobs set their own number of threads.
os.environ.update(
    OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", JE_ARROW_MALLOC_CONF="background_thread:false"
)
gc.disable()  # imports leave little garbage, and looking for it takes a fifth of their time
try:
    from study.launch import main
except KeyboardInterrupt:  # the imports take a second
    print("Stopped.", file=sys.stderr)
    sys.exit(130)
gc.freeze()
gc.enable()
sys.exit(main(sys.argv[1:]))
