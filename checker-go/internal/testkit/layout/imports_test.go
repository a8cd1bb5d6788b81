// Package layout holds the packages to the design in docs/architecture.md.
package layout

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const root = "sop.example/sop/checker-go/"

// Each rule names packages, with those below them, that must not reach others, even by way of a third.
var rules = []struct {
	why            string
	from, mustShun []string
}{
	{
		"evidence is checked by code that cannot repeat a search's bug",
		[]string{"internal/evidence/certify", "internal/evidence/refute", "internal/evidence/demand"},
		[]string{"internal/search", "internal/evidence/explain", "internal/decide"},
	},
	{
		"nothing that ships has the test tools",
		[]string{"cmd", "sop", "history", "model", "level", "verdict"},
		[]string{"internal/testkit"},
	},
	{
		"the reference decides from the definitions alone",
		[]string{"internal/testkit/reference"},
		[]string{"internal/problem", "internal/search", "internal/evidence"},
	},
	{
		"data flows one way",
		[]string{"internal/read", "history", "model", "internal/problem"},
		[]string{"internal/search", "internal/evidence", "internal/decide", "internal/report"},
	},
	{
		"a search knows nothing of what becomes of its answer",
		[]string{"internal/search"},
		[]string{"internal/evidence", "internal/decide", "internal/report"},
	},
}

func TestImports(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, root+"...").Output()
	require.NoError(t, err)
	dependencies := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		dependencies[fields[0]] = fields[1:]
	}
	below := func(name string) map[string]bool {
		found := map[string]bool{}
		for path := range dependencies {
			if strings.HasPrefix(path+"/", root+name+"/") {
				found[path] = true
			}
		}
		assert.NotEmpty(t, found, "a rule names %s, which does not exist", name)
		return found
	}
	for _, rule := range rules {
		for _, shunned := range rule.mustShun {
			shunned := below(shunned)
			for _, from := range rule.from {
				for path := range below(from) {
					for _, dependency := range dependencies[path] {
						assert.False(t, shunned[dependency], "%s depends on %s, but %s", path, dependency, rule.why)
					}
				}
			}
		}
	}
}
