package flags

type seriesOptions struct {
	Order int // of the differences
}

func (o *Options) seriesFlags() []flag {
	return []flag{
		{
			name:     "order",
			value:    "K",
			help:     "of the differences that are penalised (default 2)",
			common:   true,
			commands: Smooth,
			set:      whole(&o.Order, 1),
			fields:   []string{"Series.Order"},
		},
	}
}
