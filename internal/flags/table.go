package flags

import "iter"

// flag is an entry of the table. It says all that is known of one flag.
type flag struct {
	name  string
	short string // one letter, or ""
	value string // its name in the help; "" makes the flag a switch
	help  string

	// common puts its help in the short manual, which only names the others.
	common bool

	commands Commands // those that accept it
	set      setter

	// writes points to the path, if the flag names an output file.
	writes *string

	// adds says that a repeat adds to the value. Otherwise the last one counts,
	// with a warning that ends in onRepeat.
	adds     bool
	onRepeat string

	// fields are those of the library that take the flag's value, as its messages
	// name them. implies gives the value that stands for a boolean field.
	fields  []string
	implies map[string]string

	// ignored says why the flag had no effect, or returns "" if it had one. It is
	// nil for a flag that always has.
	ignored func(Work) string
}

// spelling is the flag as messages write it.
func (f flag) spelling() string {
	if f.name == f.short {
		return "-" + f.short
	}
	return "--" + f.name
}

// group is the flags under one title of the help.
type group struct {
	title string
	flags []flag
}

// groups returns the whole table, with its setters bound to o.
func (o *Options) groups() []group {
	return []group{
		{"Columns", o.columnFlags()},
		{"Reading (guessed unless given)", o.readingFlags()},
		{"Model", o.modelFlags()},
		{"Criterion", o.criterionFlags()},
		{"Series", o.seriesFlags()},
		{"Search", o.searchFlags()},
		{"Solver", o.solverFlags()},
		{"Output", o.outputFlags()},
		{"Help", o.helpFlags()},
	}
}

// table yields the flags of every command, in the order of the help.
func (o *Options) table() iter.Seq[flag] {
	return func(yield func(flag) bool) {
		for _, g := range o.groups() {
			for _, f := range g.flags {
				if !yield(f) {
					return
				}
			}
		}
	}
}
