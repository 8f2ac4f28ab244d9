// Package contract holds only tests, which pin what users depend on against the
// files in testdata: the exported API, the command's flags, the fields of its JSON
// and of a saved model, and the headers of its CSV. They also pin who imports whom.
// A line may be added to those files, but once released it stays. To add:
//
//	go test ./internal/contract -update
//
// A release copies the files to testdata/released, which -update leaves alone.
package contract
