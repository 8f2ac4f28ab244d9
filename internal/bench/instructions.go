package main

import "github.com/gcvselect/gcvselect/internal/numeric/kernel"

// An instructionSet is the widest vector instructions that we and the peers may use.
type instructionSet struct {
	name string
	env  []string // holds a process to it
}

// instructionSets lists those to measure with: the processor's best, and AVX2 too
// where that is AVX-512, since many processors have no more.
func instructionSets() []instructionSet {
	sets := []instructionSet{{name: kernel.Name()}}
	if kernel.Name() == "avx512" {
		sets = append(sets, instructionSet{name: "avx2", env: []string{"GODEBUG=cpu.avx512f=off", "PEER_CORETYPE=Haswell"}})
	}
	return sets
}

// withEachInstructionSet calls measure once for each, and holds to it every process that is measured meanwhile.
func (b *bench) withEachInstructionSet(measure func(name string)) {
	for _, set := range instructionSets() {
		b.env = set.env
		measure(set.name)
	}
	b.env = nil
}
