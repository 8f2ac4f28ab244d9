// Gcv chooses the λ of ridge regression, Tikhonov regularisation or smoothing by
// generalized cross-validation. Run "gcv help" for its commands.
//
// Each command has a file of its name, and the flags are in internal/flags. The
// other files serve every command:
//
//	main.go      signals, messages and exit codes
//	command.go   the list of commands
//	job.go       one run: its inputs, its problem and its outputs
//	results.go   the report and the files of fit and smooth
//	progress.go  the progress bar
package main
