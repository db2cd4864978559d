import gc
import sys

gc.disable()  # imports leave little garbage, and looking for it takes a fifth of their time
try:
    from study.launch import main
except KeyboardInterrupt:  # the imports take a second
    print("Stopped.", file=sys.stderr)
    sys.exit(130)
gc.freeze()
gc.enable()
sys.exit(main(sys.argv[1:]))
