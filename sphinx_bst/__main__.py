import sys

from sphinx_bst.cli import main

sys.exit(main())
