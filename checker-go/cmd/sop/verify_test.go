package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestASavedVerdictIsVerifiedUnderItsOwnOptions(t *testing.T) {
	for flags, history := range map[string]string{
		"--levels all --staleness-time 1s":    causalGap,
		"--levels all --initial :empty":       sequence("0 :read :empty", "0 :write 1", "1 :read :empty"),
		"--levels all --keys single":          sequence("0 :write [1 1]", "0 :write [2 2]", "0 :read [1 1]"),
		"--levels all --resolve siblings":     sequence("0 :write 1", "1 :write 2", "2 :read #{1 2}", "2 :write 3", "0 :read #{3}"),
		"--levels so/fifo --nil-reads ignore": sequence("0 :write 1", "0 :read nil"),
	} {
		for _, format := range []string{"edn", "json"} {
			saved := run(history, append(strings.Fields(flags), "--witness", "--format", format)...)
			o := run(saved.stdout, "verify", save(t, "history.edn", history), "-", "--format", "json")
			assert.Equal(t, exitHolds, o.status, "%s\n%s%s", flags, o.stdout, o.stderr)
			assert.Equal(t, true, o.at(t, "verified?"))
		}
	}
}

func TestDamagedEvidenceIsRejected(t *testing.T) {
	saved := run(staleRead, "--witness").stdout
	require.Contains(t, saved, ":order [0 4 2]")

	reordered := run(staleRead, "verify", "-", save(t, "v.edn", strings.Replace(saved, "[0 4 2]", "[0 2 4]", 1)), "--format", "json")
	assert.Equal(t, exitViolated, reordered.status)
	assert.Equal(t, false, reordered.at(t, "levels", "sequential", "verified?"))
	assert.NotEmpty(t, reordered.at(t, "levels", "sequential", "reason"))
	assert.Equal(t, true, reordered.at(t, "levels", "linearizable", "verified?"))

	otherHistory := run(sequence("0 :write 1", "0 :write 2", "1 :read 2"), "verify", "-", save(t, "v.edn", saved), "--format", "text")
	assert.Equal(t, exitViolated, otherHistory.status)
	assert.Contains(t, otherHistory.stdout, "The verdict is rejected.")
}

func TestAnAnswerThatItsLevelContradictsIsNotVerified(t *testing.T) {
	forged := strings.Replace(run(staleRead, "--witness").stdout, "{:valid? false", "{:valid? true", 1)
	o := run(staleRead, "verify", "-", save(t, "v.edn", forged))
	assert.Equal(t, exitViolated, o.status)
}

func TestAVerdictWithoutWitnessesIsNotVerified(t *testing.T) {
	o := run(freshRead, "verify", "-", save(t, "v.edn", run(freshRead).stdout))
	assert.Equal(t, exitUnknown, o.status)
	assert.Contains(t, o.stdout, "--witness")
}

// Each folder was written by one release. Never write them again: they stand for
// the verdicts that users have stored. Since verify compares sentences, a release
// that rewords one must tell its own verdicts from these, as :model does today.
func TestVerdictsOfFormatVersion1AreStillVerified(t *testing.T) {
	verdicts, err := filepath.Glob("testdata/version1*/*.verdict.*")
	require.NoError(t, err)
	require.NotEmpty(t, verdicts)
	for _, verdict := range verdicts {
		history, _, _ := strings.Cut(verdict, ".verdict")
		o := run("", "verify", history+".edn", verdict)
		assert.Equal(t, exitHolds, o.status, "%s\n%s%s", verdict, o.stdout, o.stderr)
	}
}
