package gcv

// A saved model is JSON. It is written in the oldest version that can hold it, so
// that the most releases can read it:
//
//	1  the fields of one Model, without standard errors
//	2  those with standard errors or a spline; or "models", a list with one for each
//	   response, whose covariances stand beside it in "covariances", so that they share what they can

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/absent"
	"github.com/gcvselect/gcvselect/linsys"
)

const (
	modelFormat = "gcv-model"

	plainModelVersion  = 1
	newestModelVersion = 2
)

// ErrSeveralModels is the error of [ReadModel] for a file that [WriteModels] wrote.
var ErrSeveralModels = errors.New("the file holds a model for each of several responses; gcv.ReadModels reads it")

type modelHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// version returns the oldest that can hold m.
func (m *Model) version() int {
	if m.Covariance != nil || m.Spline != nil {
		return newestModelVersion
	}
	return plainModelVersion
}

// Write saves the model as JSON with a format version. Numbers keep every bit.
func (m *Model) Write(w io.Writer) error {
	if err := m.check(); err != nil {
		return err
	}
	return writeModelFile(w, modelFile{modelHeader: modelHeader{modelFormat, m.version()}, Model: m})
}

// WriteModels saves the models of several responses in one file.
func WriteModels(w io.Writer, models []*Model) error {
	if len(models) == 0 {
		return errors.New("there are no models to write")
	}
	file := modelFile{modelHeader: modelHeader{modelFormat, newestModelVersion}}
	var covariances linsys.Covariances
	for _, m := range models {
		if err := m.check(); err != nil {
			return err
		}
		bare := *m
		bare.Covariance = nil
		file.Models = append(file.Models, &bare)
		covariances = append(covariances, m.Covariance)
	}
	if slices.ContainsFunc(covariances, func(c *linsys.Covariance) bool { return c != nil }) {
		file.Covariances = covariances
	}
	return writeModelFile(w, file)
}

// A modelFile holds one model or a list of them.
type modelFile struct {
	modelHeader
	*Model
	Models      []*Model           `json:"models,omitempty"`
	Covariances linsys.Covariances `json:"covariances,omitempty"`
}

func writeModelFile(w io.Writer, file modelFile) error {
	if absent.Is(w) {
		return errors.New("the model's writer is nil")
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(file)
}

// ReadModel reads what [Model.Write] wrote, in this version or an earlier one.
func ReadModel(r io.Reader) (*Model, error) {
	text, list, err := openModelFile(r)
	if err != nil {
		return nil, err
	}
	if len(list.Models) > 0 {
		return nil, ErrSeveralModels
	}
	return decodeModel(text, nil)
}

// ReadModels reads what [WriteModels] or [Model.Write] wrote.
func ReadModels(r io.Reader) ([]*Model, error) {
	text, list, err := openModelFile(r)
	if err != nil {
		return nil, err
	}
	if len(list.Models) == 0 {
		list.Models = []json.RawMessage{text}
	}
	covariances := make(linsys.Covariances, len(list.Models))
	if list.Covariances != nil {
		if err := json.Unmarshal(list.Covariances, &covariances); err != nil {
			return nil, damagedModel(err)
		}
	}
	if len(covariances) != len(list.Models) {
		return nil, damagedModel(fmt.Errorf("it has %d covariances for %d models", len(covariances), len(list.Models)))
	}
	models := make([]*Model, len(list.Models))
	for k, text := range list.Models {
		models[k], err = decodeModel(text, covariances[k])
		if err != nil {
			return nil, err
		}
	}
	return models, nil
}

// A modelList is the fields of a file of several models, not yet decoded.
type modelList struct {
	Models      []json.RawMessage `json:"models"`
	Covariances json.RawMessage   `json:"covariances"`
}

// openModelFile checks a file's format and version. It returns the whole text,
// and the list that it holds, which is empty for a single model.
func openModelFile(r io.Reader) (text json.RawMessage, list modelList, err error) {
	if absent.Is(r) {
		return nil, list, errors.New("the model's reader is nil")
	}
	var header modelHeader
	err = json.NewDecoder(r).Decode(&text)
	if err == nil {
		err = json.Unmarshal(text, &header)
	}
	switch {
	case err != nil:
		return nil, list, fmt.Errorf("not a saved model, or a damaged one: %w", err)
	case header.Format != modelFormat || header.Version < plainModelVersion:
		return nil, list, fmt.Errorf("not a saved model: it lacks the format %q or its version", modelFormat)
	case header.Version > newestModelVersion:
		return nil, list, fmt.Errorf("the model has format version %d, newer than the %d that this gcv reads; "+
			"upgrade gcv, or fit the model again", header.Version, newestModelVersion)
	case header.Version == plainModelVersion:
		return text, list, nil
	}
	if err := json.Unmarshal(text, &list); err != nil {
		return nil, list, damagedModel(err)
	}
	return text, list, nil
}

// decodeModel reads one model, whose covariance may have stood apart from it.
func decodeModel(text json.RawMessage, covariance *linsys.Covariance) (*Model, error) {
	m := &Model{Covariance: covariance}
	m.Intercept = math.NaN() // so that check notices its absence
	if err := json.Unmarshal(text, m); err != nil {
		return nil, damagedModel(err)
	}
	if err := m.check(); err != nil {
		return nil, damagedModel(err)
	}
	return m, nil
}

func damagedModel(cause error) error { return fmt.Errorf("the saved model is damaged: %w", cause) }
