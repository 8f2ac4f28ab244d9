package gcv

// A saved model is JSON. It is written in the oldest version that can hold it, so
// that the most releases can read it:
//
//	1  the fields of one Model, without standard errors
//	2  those with standard errors; or "models", a list with one for each response

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gcvselect/gcvselect/internal/absent"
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
	if m.Covariance != nil {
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
	for _, m := range models {
		if err := m.check(); err != nil {
			return err
		}
	}
	return writeModelFile(w, modelFile{modelHeader: modelHeader{modelFormat, newestModelVersion}, Models: models})
}

// A modelFile holds one model or a list of them.
type modelFile struct {
	modelHeader
	*Model
	Models []*Model `json:"models,omitempty"`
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
	texts, isList, err := splitModelFile(r)
	if err != nil {
		return nil, err
	}
	if isList {
		return nil, ErrSeveralModels
	}
	return decodeModel(texts[0])
}

// ReadModels reads what [WriteModels] or [Model.Write] wrote.
func ReadModels(r io.Reader) ([]*Model, error) {
	texts, _, err := splitModelFile(r)
	if err != nil {
		return nil, err
	}
	models := make([]*Model, len(texts))
	for k, text := range texts {
		models[k], err = decodeModel(text)
		if err != nil {
			return nil, err
		}
	}
	return models, nil
}

// splitModelFile checks a file's format and version, and returns the text of each model in it.
func splitModelFile(r io.Reader) (texts []json.RawMessage, isList bool, err error) {
	if absent.Is(r) {
		return nil, false, errors.New("the model's reader is nil")
	}
	var whole json.RawMessage
	var header modelHeader
	err = json.NewDecoder(r).Decode(&whole)
	if err == nil {
		err = json.Unmarshal(whole, &header)
	}
	switch {
	case err != nil:
		return nil, false, fmt.Errorf("not a saved model, or a damaged one: %w", err)
	case header.Format != modelFormat || header.Version < plainModelVersion:
		return nil, false, fmt.Errorf("not a saved model: it lacks the format %q or its version", modelFormat)
	case header.Version > newestModelVersion:
		return nil, false, fmt.Errorf("the model has format version %d, newer than the %d that this gcv reads; "+
			"upgrade gcv, or fit the model again", header.Version, newestModelVersion)
	}

	var list struct {
		Models []json.RawMessage `json:"models"`
	}
	if header.Version > plainModelVersion {
		if err := json.Unmarshal(whole, &list); err != nil {
			return nil, false, damagedModel(err)
		}
	}
	if len(list.Models) == 0 {
		return []json.RawMessage{whole}, false, nil
	}
	return list.Models, true, nil
}

func decodeModel(text json.RawMessage) (*Model, error) {
	m := &Model{Intercept: math.NaN()} // so that check notices its absence
	if err := json.Unmarshal(text, m); err != nil {
		return nil, damagedModel(err)
	}
	if err := m.check(); err != nil {
		return nil, damagedModel(err)
	}
	return m, nil
}

func damagedModel(cause error) error { return fmt.Errorf("the saved model is damaged: %w", cause) }
