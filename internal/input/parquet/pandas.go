package parquet

import (
	"encoding/json"
	"strings"
)

// pandasIndex returns the test of whether a column is part of a data frame's index.
// pandas stores those last, where they would be taken for the response, and lists
// them in its metadata, which may be "".
func pandasIndex(metadata string) func(name string) bool {
	var frame struct {
		// An entry is a column's name, or an object for a range that is not stored.
		Index []json.RawMessage `json:"index_columns"`
	}
	_ = json.Unmarshal([]byte(metadata), &frame) // what cannot be read lists no index
	listed := map[string]bool{}
	for _, entry := range frame.Index {
		var name string
		if json.Unmarshal(entry, &name) == nil {
			listed[name] = true
		}
	}
	return func(name string) bool {
		// The names of pandas and Dask for a nameless index outlive the metadata, when
		// another program copies the table.
		return listed[name] || strings.HasPrefix(name, "__index_level_") || name == "__null_dask_index__"
	}
}
