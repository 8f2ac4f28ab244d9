// Gcv-beam is gcv reduce as an Apache Beam pipeline:
//
//	gcv-beam DATA... -o FILE [the flags of gcv reduce] [Beam's flags, such as --runner]
//
// Each file is reduced to a summary on some worker, the summaries are merged, and a
// worker writes the result. The reader and the merge are gcv's own. This is a module
// apart, so that gcv does not depend on Beam.
//
//	main.go      the command line, and what is done before and after the pipeline
//	pipeline.go  the pipeline, and its steps that read and write
//	combine.go   the merge as a combiner, and the coder of its summaries
//	storage.go   files that are local, or in one of Beam's file systems
package main
