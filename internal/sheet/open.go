package sheet

// Open opens a file of any [Format]. Close it when done.
func Open(path string, options Options) (*File, error) { return nil, unsupported(path) }

// OpenBytes opens a file that is held in memory; path only names it.
func OpenBytes(path string, data []byte, options Options) (*File, error) { return nil, unsupported(path) }
