package layout

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
)

func TestTheDocsListTheStrategiesInOrder(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/architecture.md")
	require.NoError(t, err)
	var documented, actual []string
	for _, row := range regexp.MustCompile("(?m)^\\| `(.+?)` \\| (yes|no|both) \\|").FindAllStringSubmatch(string(page), -1) {
		documented = append(documented, row[1]+" "+row[2])
	}
	answers := map[strategy.Answers]string{strategy.Yes: "yes", strategy.No: "no", strategy.Both: "both"}
	for _, s := range search.Strategies {
		actual = append(actual, s.Name+" "+answers[s.Answers])
	}
	assert.Equal(t, actual, documented)
}
