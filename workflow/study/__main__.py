import sys

try:
    from study.launch import main
except KeyboardInterrupt:  # the imports take a second
    print("Stopped.", file=sys.stderr)
    sys.exit(130)
sys.exit(main(sys.argv[1:]))
