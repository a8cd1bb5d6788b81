// Package soptest checks a recording from a Go test.
//
//	func TestStore(t *testing.T) {
//		recorder := sop.NewRecorder()
//		// Run clients against the store, and record what they do.
//		soptest.Check(t, recorder, sop.Options{Require: "causal+"})
//	}
package soptest

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/sop"
)

const timeout = time.Minute

// Check fails the test unless the required level, by default linearizable, is
// shown to hold within a minute. The failure carries the explanation, and names
// the files where the HTML report and the history were saved: among the test's
// artifacts under "go test -artifacts", else in a temporary folder that is kept.
//
// Check stops the test if the recorder was misused or the options are wrong.
func Check(t testing.TB, recorder *sop.Recorder, options sop.Options) *sop.Verdict {
	t.Helper()
	h, err := recorder.History()
	if err != nil {
		t.Fatalf("sop: %v", err)
	}
	return CheckHistory(t, h, options)
}

// CheckOperations is [Check] for a model of your own. The history that it saves
// is for reading: the command cannot check it.
func CheckOperations[S, I, O any](t testing.TB, model sop.Model[S, I, O], operations []sop.Operation[I, O], options sop.Options) *sop.Verdict {
	t.Helper()
	h, err := model.History(operations)
	if err != nil {
		t.Fatalf("sop: %v", err)
	}
	return CheckHistory(t, h, options)
}

// CheckHistory is [Check] for any history.
func CheckHistory(t testing.TB, h *sop.History, options sop.Options) *sop.Verdict {
	t.Helper()
	v, err := check(h, options)
	if err != nil {
		t.Fatalf("sop: %v", err)
	}
	brief := report.WithoutWitnesses(v)
	if v.Valid != sop.Holds {
		var message strings.Builder
		err := errors.Join(sop.WriteVerdict(&message, h, brief, sop.Output{}), save(t, h, v, &message))
		t.Errorf("%s is %s\n%s", v.Required, v.Valid, &message)
		if err != nil {
			t.Errorf("sop: saving the evidence: %v", err)
		}
	}
	if options.Witness {
		return v
	}
	return brief
}

func check(h *sop.History, options sop.Options) (*sop.Verdict, error) {
	// The test's own context would be over in a function given to t.Cleanup.
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	options.Witness = true
	return sop.Check(ctx, h, options)
}

// save writes the report and the history, and adds their paths to the message.
func save(t testing.TB, h *sop.History, v *sop.Verdict, message *strings.Builder) error {
	var page, edn bytes.Buffer
	if err := errors.Join(sop.WriteReport(&page, h, v, t.Name()), h.WriteEDN(&edn)); err != nil {
		return err
	}
	// Without -artifacts, ArtifactDir is removed before anyone can look.
	parent := os.TempDir()
	if kept := flag.Lookup("test.artifacts"); kept != nil && kept.Value.String() == "true" {
		parent = t.ArtifactDir()
	}
	folder, err := os.MkdirTemp(parent, "sop-")
	if err != nil {
		return err
	}
	pagePath, ednPath := filepath.Join(folder, "report.html"), filepath.Join(folder, "history.edn")
	if err := errors.Join(os.WriteFile(pagePath, page.Bytes(), 0o666), os.WriteFile(ednPath, edn.Bytes(), 0o666)); err != nil {
		return err
	}
	fmt.Fprintf(message, "\nReport:  %s\nHistory: %s", pagePath, ednPath)
	return nil
}
