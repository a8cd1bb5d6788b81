package page_test

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func record(t *testing.T, operations func(*sop.Recorder)) *sop.History {
	t.Helper()
	recorder := sop.NewRecorder()
	operations(recorder)
	h, err := recorder.History()
	require.NoError(t, err)
	// Real times would make each run's picture a little different.
	for i := range h.Ops {
		h.Ops[i].StartTime, h.Ops[i].EndTime = int64(h.Ops[i].Start)*1e6, int64(h.Ops[i].End)*1e6
	}
	for i := range h.Nemesis {
		h.Nemesis[i].Time = int64(h.Nemesis[i].Position) * 1e6
	}
	return h
}

func check(t testing.TB, h *sop.History, levels ...string) *sop.Verdict {
	t.Helper()
	v, err := sop.Check(t.Context(), h, sop.Options{Levels: levels, Witness: true})
	require.NoError(t, err)
	return v
}

func show(t *testing.T, h *sop.History, v *sop.Verdict) tab {
	t.Helper()
	b := newTab(t)
	b.open(publish(t, h, v, t.Name()))
	return b
}

func staleRead(r *sop.Recorder) {
	r.Write(0, "x", 1).OK()
	heal := r.Fault("partition")
	r.Write(0, "x", 2).OK()
	r.Read(1, "x").Observed(1)
	heal()
	r.Write(2, "y", 3).OK()
}

// labels returns the lines of text in each span that the selector matches.
func (b tab) labels(selector string) []string {
	b.t.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q)].map((op) =>
		[...op.querySelectorAll("text")].map((line) => line.textContent).join(" "))`, selector)
}

func (b tab) inView() int {
	b.t.Helper()
	number, _, _ := strings.Cut(b.text("#history output"), " ")
	n, err := strconv.Atoi(strings.ReplaceAll(number, ",", ""))
	require.NoError(b.t, err)
	return n
}

func TestAStaleReadIsDrawnBesideItsProof(t *testing.T) {
	h := record(t, staleRead)
	v := check(t, h)
	b := show(t, h, v)

	assert.Contains(t, b.text("h1"), "linearizable is violated")
	assert.Equal(t, []string{`#0 write "x"=1`, `#3 write "x"=2`, `#5 read "x"=1`}, b.labels("#evidence .op"))
	assert.Equal(t, []string{`#5 read "x"=1`}, b.labels("#evidence .op.culprit"))
	assert.Equal(t, []string{"process 0", "process 1"}, b.texts("#evidence .row"))
	var proof []string
	for _, step := range v.Level("linearizable").Counterexample.Proof {
		proof = append(proof, step.Text)
	}
	assert.Equal(t, proof, b.texts("#evidence .proof li"))
	assert.Len(t, b.texts("#evidence .arrow text"), len(proof))
	assert.Contains(t, b.text("#evidence .arrow.contradiction text"), "replaced by #3")
	assert.Equal(t, "partition", b.text(".lanes .fault"))
	assert.Contains(t, b.text(".legend"), "partition")
	assert.Len(t, b.texts(".lanes .fault-partition"), 1)

	b.hover("#evidence .proof li", proof[0])
	assert.Equal(t, []string{`#5 read "x"=1`}, b.labels("#evidence .op.dim"), "the first step is about the two writes")
	b.hover("#evidence .op", "#3")
	assert.Contains(t, b.text("#tooltip:not([hidden])"), "process 0, acknowledged")
	b.enter(".lanes", "\t\t")
	assert.Contains(t, b.text("#tooltip:not([hidden])"), `#0 write "x"=1`, "the keyboard reaches the details too")

	b.click(".level", "sequential")
	assert.Equal(t, "sequential holds", b.text("#evidence h2"))
	assert.Regexp(t, `(?s)#0 write.*#5 read.*#3 write`, b.text("#evidence .proof li"))
}

func TestACausalViolationServesTheLevelsAboveIt(t *testing.T) {
	h := record(t, func(r *sop.Recorder) {
		r.Write("alice", "post", 1).OK()
		r.Read("bob", "post").Observed(1)
		r.Write("bob", "reply", 2).OK()
		r.Read("carol", "reply").Observed(2)
		r.Read("carol", "post").Observed(nil)
	})
	b := show(t, h, check(t, h, "causal", "all"))

	assert.Len(t, b.labels("#evidence .op:not(.initial)"), 5)
	assert.Contains(t, b.text("#evidence .arrow text"), "read by")
	assert.Len(t, b.texts(".level"), 11)
	assert.True(t, evaluate[bool](b, `[...document.querySelectorAll("#hierarchy, .diagram")].every((e) => e.scrollWidth <= e.clientWidth)`),
		"nothing is out of sight")

	b.click(".level", "sequential")
	assert.Contains(t, b.text("#evidence h2"), "sequential is violated")
	assert.Equal(t, []string{`#8 read "post"=nil`}, b.labels("#evidence .op.culprit"))
	b.click(".level", "pram")
	assert.Equal(t, "pram holds", b.text("#evidence h2"))
	assert.Contains(t, b.text("#evidence .proof li"), `#2 read "post"=1 reads from #0 write "post"=1`)
}

func TestOnlyTheArrowsOfACycleAreMarked(t *testing.T) {
	h := record(t, func(r *sop.Recorder) {
		r.Write(0, "x", 1).OK()
		r.Write(1, "x", 2).OK()
		r.FinalRead(0, "x").Observed(2)
		r.FinalRead(1, "x").Observed(1)
	})
	b := show(t, h, check(t, h, "eventual"))

	assert.Len(t, b.texts("#evidence .arrow text"), 4)
	assert.Len(t, b.texts("#evidence .arrow.contradiction text"), 2)
}

func TestEachPossibleSourceIsRuledOutInTurn(t *testing.T) {
	h := record(t, func(r *sop.Recorder) {
		r.Write(0, "x", 1).OK()
		r.Write(0, "x", 2).OK()
		r.Read(1, "x").Observed(1)
		r.Write(2, "x", 1).OK()
	})
	b := show(t, h, check(t, h))

	premises := b.texts(".premise")
	require.Len(t, premises, 2)
	first := b.text("#evidence .proof")
	b.click(".premise", premises[1])
	assert.NotEqual(t, first, b.text("#evidence .proof"))
	assert.Contains(t, b.labels("#evidence .op"), `#6 write "x"=1`)
}

func TestCasesWithinCasesGetAPictureEach(t *testing.T) {
	h := record(t, func(r *sop.Recorder) {
		r.Write(1, "x", 0).OK()
		r.Read(0, "x").Observed(0)
		r.Write(0, "x", 2).OK()
		r.CAS(2, "x", 0, 0).OK()
		r.Read(0, "x").Observed(0)
	})
	b := show(t, h, check(t, h, "sequential"))

	premises := b.texts(".proof .proof .premise")
	require.Len(t, premises, 2)
	for _, premise := range premises {
		assert.Regexp(t, `^Suppose that #\d (returned|found) what #\d wrote$`, premise)
	}
	assert.Len(t, b.texts("#evidence .proof li.contradiction"), 1)
	assert.NotEmpty(t, b.texts("#evidence .arrow"))
	first := b.text("#evidence .proof:not(.outer)")
	b.click(`.proof .proof .premise[aria-expanded="false"]`, "")
	assert.NotEqual(t, first, b.text("#evidence .proof:not(.outer)"))
}

func TestUpdatesThatFallAlikeAreDrawnAsOneGroup(t *testing.T) {
	h := record(t, func(r *sop.Recorder) {
		for process := range 9 {
			r.Write(process%3, "x", 1).OK()
		}
		r.Write(0, "x", 2).OK()
		r.Read(1, "x").Observed(1)
	})
	b := show(t, h, check(t, h))

	assert.Contains(t, b.text(".premise"), "the same goes for #0, #2, #4 and 5 more")
	assert.Contains(t, b.labels("#evidence .op"), "8 writes like #16")
}

func TestTheThreeAnswersDifferInShape(t *testing.T) {
	h := record(t, staleRead)
	v := check(t, h, "linearizable", "sequential", "weak")
	*v.Level("sequential") = verdict.Level{Name: "sequential", Reason: verdict.Timeout, Advice: "Raise --timeout."}
	v.Strongest = []string{"weak"}
	b := show(t, h, v)

	assert.Equal(t, 3, evaluate[int](b, `new Set([...document.querySelectorAll(".level .shape")].map((e) => e.getAttribute("d"))).size`))
	b.click(".level", "sequential")
	assert.Contains(t, b.text("#evidence"), "Raise --timeout.")
}

func TestAVerdictWithoutAHistoryShowsItsLevels(t *testing.T) {
	b := show(t, nil, sop.Undecided(sop.Options{}, context.DeadlineExceeded))
	assert.Contains(t, b.text("h1"), "linearizable is undecided")
	assert.Len(t, b.texts(".level.unknown"), 4)
}

func TestAPassCanBePagedZoomedAndFiltered(t *testing.T) {
	h := simulate.Run(simulate.Config{Operations: 10_000, Keys: 4, Timeouts: 0.01})
	b := show(t, h, check(t, h))
	assert.Contains(t, b.text("h1"), "linearizable holds")
	assert.Empty(t, b.texts(".notice"))

	first := b.text("#evidence .proof")
	b.click("#evidence button", "Later")
	assert.NotEqual(t, first, b.text("#evidence .proof"))

	assert.Equal(t, 10_000, b.inView())
	b.click("#history button", "Zoom in")
	assert.InDelta(t, 5000, b.inView(), 1000)
	b.click("#history button", "Show all")
	b.enter(`#history select[name="Key"]`, "k2")
	assert.InDelta(t, 2500, b.inView(), 250)

	sought := h.Ops[7000].Index
	b.enter("#history input", fmt.Sprintf("%d\n", sought))
	assert.Contains(t, b.text("#tooltip:not([hidden])"), fmt.Sprintf("#%d ", sought))
	before := b.text(".lanes .op")
	b.do(chromedp.KeyEvent("-"))
	assert.NotEmpty(t, b.texts(".lanes .op"))
	assert.NotEqual(t, before, b.text(".lanes .op"))
}

func TestALongHistoryShowsAWindowAroundTheViolationAndSaysSo(t *testing.T) {
	h := simulate.Run(simulate.Config{Operations: 60_000, Keys: 4, StaleRead: true})
	b := show(t, h, check(t, h, "linearizable"))

	assert.Contains(t, b.text(".notice"), "50,000 of the history's 60,003 operations")
	b.click("#evidence button", "Show in the whole history")
	assert.Len(t, b.texts(".lanes .culprit.op"), 1)
	assert.Less(t, b.inView(), 100)
}

func TestHistoriesWithOddTimesOrNoneAreDrawn(t *testing.T) {
	b := newTab(t)
	for _, times := range [][3]string{
		{"", "", ""},
		{":time 5", ":time 5", ":time 5"},
		{":time 900", ":time 20", ":time 1"},
		{":time 1700000000000000000", ":time 1700000000000000001", ":time 1700000000000000002"},
	} {
		h, err := history.Decode(t.Context(), strings.NewReader(fmt.Sprintf(`
			{:process 0 :type :invoke :f :write :value 1 %s}
			{:process 1 :type :invoke :f :read :value nil %s}
			{:process 1 :type :ok :f :read :value 2 %s}`, times[0], times[1], times[2])), history.ReadOptions{})
		require.NoError(t, err)
		b.open(publish(t, h, check(t, h), ""))
		assert.Equal(t, 2, b.inView(), times)
		assert.Len(t, b.texts(".lanes .op.culprit"), 1, times)
	}
}

func TestAHistorysTextStaysText(t *testing.T) {
	const markup = `</script><i id=a>/*data*/<!--`
	h := record(t, func(r *sop.Recorder) {
		r.Fault(markup)
		r.Write(markup, markup, 1).OK()
		r.Read(markup, markup).Observed(markup + "\u202e")
	})
	b := newTab(t)
	b.open(publish(t, h, check(t, h), markup))

	assert.Empty(t, b.texts("i"))
	assert.Contains(t, b.text("header"), markup)
	b.hover("#evidence .op.culprit", "")
	assert.Contains(t, b.text("#tooltip"), markup+`\u202e`)
}

// Whatever the anomaly, each operation that a proof names must be in the picture.
func TestEveryLevelOfEveryStoreCanBeShown(t *testing.T) {
	b := newTab(t)
	for seed, store := range simulate.Stores() {
		h := simulate.Run(simulate.Config{
			Store: store, Seed: uint64(seed), Operations: 200, Clients: 4, Keys: 2, Values: seed % 2 * 30, Timeouts: 0.02, FinalReads: true,
		})
		v := check(t, h, "all")
		b.open(publish(t, h, v, string(store)))
		for _, l := range v.Levels {
			b.click(fmt.Sprintf("[data-level=%q]", l.Name), "")
			drawn := strings.Join(b.labels("#evidence .op"), " ")
			require.NotEmpty(t, drawn, "%s on %s", l.Name, store)
			for _, name := range regexp.MustCompile(`#\d+`).FindAllString(strings.Join(b.texts("#evidence .proof li[tabindex]"), " "), -1) {
				assert.Contains(t, drawn, name+" ", "%s on %s", l.Name, store)
			}
		}
	}
}

// BenchmarkOpening times a report from its address to its first frame.
func BenchmarkOpening(b *testing.B) {
	for _, operations := range []int{10_000, 1_000_000} {
		b.Run(strconv.Itoa(operations), func(b *testing.B) {
			h := simulate.Run(simulate.Config{Store: simulate.Lagging, Operations: operations, Keys: 5})
			address, browser := publish(b, h, check(b, h), ""), newTab(b)
			for b.Loop() {
				browser.open(address)
				evaluate[chromedp.Void](browser, "new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))")
			}
		})
	}
}
