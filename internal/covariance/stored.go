package covariance

import "fmt"

// Stored is a Matrix as JSON. It has a field for each form, of which one is set.
type Stored struct {
	Dense  *Dense  `json:"dense,omitempty"`
	Sparse *Sparse `json:"sparse,omitempty"`
}

// A form is a field of Stored.
type form interface {
	// open checks all of the form, since it may have come from a damaged file.
	open(coefficients int) (Matrix, error)
}

// forms returns the fields that are set.
func (s Stored) forms() []form {
	var forms []form
	if s.Dense != nil {
		forms = append(forms, s.Dense)
	}
	if s.Sparse != nil {
		forms = append(forms, s.Sparse)
	}
	return forms
}

// Open returns the matrix, which must be that of so many coefficients.
func (s Stored) Open(coefficients int) (Matrix, error) {
	forms := s.forms()
	if len(forms) != 1 || coefficients < 1 {
		return nil, damaged("it is in no form that this release knows")
	}
	return forms[0].open(coefficients)
}

// damaged is the error for a form that no solver can have made.
func damaged(fault string) error { return fmt.Errorf("the stored covariance is damaged: %s", fault) }
