package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Read reads one verdict that Write wrote, in either syntax. It ignores keys
// that it does not know, and refuses a later format version.
func Read(r io.Reader) (Saved, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return Saved{}, err
	}
	if data, err = asJSON(data); err != nil {
		return Saved{}, fmt.Errorf("not one verdict in EDN or JSON: %w", err)
	}
	if err := checkVersion(data); err != nil {
		return Saved{}, err
	}
	var document savedVerdict
	if err := json.Unmarshal(data, &document); err != nil {
		return Saved{}, fmt.Errorf("damaged verdict: %w", err)
	}
	if document.Error != "" {
		return Saved{}, fmt.Errorf("not a verdict, but a refusal of the history: %s", document.Error)
	}
	saved, err := document.convert()
	if err != nil {
		return Saved{}, fmt.Errorf("damaged verdict: %w", err)
	}
	return saved, nil
}

func asJSON(data []byte) ([]byte, error) {
	data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\ufeff")))
	if len(data) == 0 {
		return nil, errors.New("it is empty")
	}
	// Only JSON opens a verdict with a quoted key.
	if bytes.HasPrefix(bytes.TrimLeft(data, "{ \t\r\n"), []byte(`"`)) {
		return data, json.Unmarshal(data, new(json.RawMessage))
	}
	return history.JSON(string(data))
}

// checkVersion looks at the version alone, since a later one may change all else.
func checkVersion(data []byte) error {
	var header struct {
		Version int `json:"format-version"`
	}
	if err := json.Unmarshal(data, &header); err != nil || header.Version < 1 {
		return errors.New("not a verdict of sop: it has no :format-version")
	}
	if header.Version > verdict.FormatVersion {
		return fmt.Errorf("the verdict has format version %d, and this sop reads up to version %d: use a newer sop",
			header.Version, verdict.FormatVersion)
	}
	return nil
}

type savedVerdict struct {
	Valid                 savedValidity `json:"valid?"`
	File, Required, Error string
	Strongest, Warnings   []string
	Levels                savedLevels
	Totals                savedTotals
	Options               *savedOptions
	Staleness             *struct {
		Valid    savedValidity  `json:"valid?"`
		Time     *time.Duration `json:"time-ns"`
		Versions *int
	}
	Stats struct {
		Operations, Indeterminate int
		LeftOut                   int `json:"left-out"`
		Processes, Keys           int
	}
}

func (d *savedVerdict) convert() (Saved, error) {
	s := Saved{File: d.File, Verdict: &verdict.Verdict{
		Valid: verdict.Validity(d.Valid), Required: d.Required, Strongest: d.Strongest,
		Levels: d.Levels.convert(), Warnings: d.Warnings, Stats: verdict.Stats(d.Stats), Totals: d.Totals.Totals,
	}}
	if d.Staleness != nil {
		s.Staleness = &verdict.Staleness{Valid: verdict.Validity(d.Staleness.Valid), Time: d.Staleness.Time, Versions: d.Staleness.Versions}
	}
	if s.Level(s.Required) == nil {
		return s, fmt.Errorf(":levels has no entry for the required level %q", s.Required)
	}
	if d.Options == nil {
		return s, errors.New("it has no :options")
	}
	if err := d.Options.applyTo(&s); err != nil {
		return s, fmt.Errorf(":options: %w", err)
	}
	return s, nil
}

type savedOptions struct {
	Model, Rename, Columns       string
	Keys, Initial, Tags, Resolve string
	NilReads                     string `json:"nil-reads"`
	Settle                       *savedDuration
	StalenessTime                *savedDuration `json:"staleness-time"`
	StalenessVersions            *int           `json:"staleness-versions"`
	StalenessWrites              *int           `json:"staleness-writes"`
}

func (o *savedOptions) applyTo(s *Saved) error {
	s.Options = verdict.Semantics{
		Settle: (*time.Duration)(o.Settle), StalenessTime: (*time.Duration)(o.StalenessTime),
		StalenessVersions: o.StalenessVersions, StalenessWrites: o.StalenessWrites, Model: o.Model, Rename: o.Rename, Columns: o.Columns,
	}
	if o.Initial != "nil" {
		s.Options.Initial = o.Initial
	}
	return errors.Join(
		KeyModes.Set(&s.Keys, o.Keys),
		NilReads.Set(&s.Options.IgnoreNilReads, o.NilReads),
		Tags.Set(&s.Options.IgnoreTags, o.Tags),
		Resolutions.Set(&s.Options.Resolve, o.Resolve))
}

type savedDuration time.Duration

func (d *savedDuration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	*d = savedDuration(parsed)
	return err
}

type savedValidity verdict.Validity

func (v *savedValidity) UnmarshalJSON(data []byte) error {
	names := Choices[verdict.Validity]{{"true", verdict.Holds}, {"false", verdict.Violated}, {`"unknown"`, verdict.Unknown}}
	if err := names.Set((*verdict.Validity)(v), string(data)); err != nil {
		return fmt.Errorf(":valid?: %w", err)
	}
	return nil
}

type savedLevels map[string]struct {
	Valid          savedValidity `json:"valid?"`
	ImpliedBy      string        `json:"implied-by"`
	Witness        *savedWitness
	Counterexample *savedCounterexample
	Reason         verdict.Reason
	Advice         string
}

// convert puts the levels in the order of the table, and pairs after them. The
// order asked for is lost, since a map has none.
func (saved savedLevels) convert() []verdict.Level {
	var names []string
	for _, l := range level.Named() {
		if _, ok := saved[l.Name]; ok {
			names = append(names, l.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(saved)) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	levels := make([]verdict.Level, len(names))
	for i, name := range names {
		l := saved[name]
		levels[i] = verdict.Level{
			Name: name, Valid: verdict.Validity(l.Valid), ImpliedBy: l.ImpliedBy,
			Witness: l.Witness.convert(), Counterexample: l.Counterexample.convert(), Reason: l.Reason, Advice: l.Advice,
		}
	}
	return levels
}

type savedWitness struct {
	Order, Arbitration []int64
	ReadsFrom          map[int64]savedSources `json:"reads-from"`
	Edges              [][2]int64
	Replays            []verdict.Replay
	Took               []verdict.Taken
}

func (w *savedWitness) convert() *verdict.Witness {
	if w == nil {
		return nil
	}
	out := &verdict.Witness{Order: w.Order, Edges: w.Edges, Arbitration: w.Arbitration, Replays: w.Replays, Took: w.Took}
	for _, reader := range slices.Sorted(maps.Keys(w.ReadsFrom)) {
		out.ReadsFrom = append(out.ReadsFrom, verdict.ReadFrom{Reader: reader, Sources: w.ReadsFrom[reader]})
	}
	return out
}

// savedSources is nil, one index, or a vector of them.
type savedSources []int64

func (s *savedSources) UnmarshalJSON(data []byte) error {
	if data[0] == '[' || string(data) == "null" {
		return json.Unmarshal(data, (*[]int64)(s))
	}
	*s = savedSources{0}
	return json.Unmarshal(data, &(*s)[0])
}
