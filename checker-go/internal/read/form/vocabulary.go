package form

import (
	"fmt"
	"strings"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

const verbList = "read, write, cas, delete, add, remove, append, enqueue, dequeue, drain, acquire, release and txn"

// A vocabulary says what each :f means.
type vocabulary struct {
	renamed map[string][]byte
	// opaque makes a Step of every :f.
	opaque bool
}

func newVocabulary(rename string, opaque bool) (vocabulary, error) {
	v := vocabulary{opaque: opaque}
	for from, to := range assignments(rename) {
		from, to = strings.TrimPrefix(from, ":"), strings.TrimPrefix(to, ":")
		_, known := event.VerbNamed([]byte(to))
		switch earlier := v.renamed[from]; {
		case from == "" || to == "":
			return v, fmt.Errorf("--rename takes pairs such as insert=add,scan=read, and not %q", rename)
		case !known && !opaque:
			return v, fmt.Errorf("--rename %s: no model has %q, and the operations are %s", syntax.ShellWord(from+"="+to), to, verbList)
		case earlier != nil && string(earlier) != to:
			return v, fmt.Errorf("--rename makes %q both %q and %q", from, earlier, to)
		case v.renamed == nil:
			v.renamed = map[string][]byte{}
		}
		v.renamed[from] = []byte(to)
	}
	return v, nil
}

// assignments yields the two sides of each A=B in a list. Without =, A is empty.
func assignments(list string) func(yield func(left, right string) bool) {
	return func(yield func(left, right string) bool) {
		for pair := range strings.SplitSeq(list, ",") {
			left, right, found := strings.Cut(pair, "=")
			if !found {
				left, right = "", pair
			}
			if strings.TrimSpace(pair) != "" && !yield(strings.TrimSpace(left), strings.TrimSpace(right)) {
				return
			}
		}
	}
}

// isUsual says whether every :f means what it does without flags.
func (v *vocabulary) isUsual() bool { return v.renamed == nil && !v.opaque }

// lookUp returns the verb of an :f, and its name after renaming.
func (v *vocabulary) lookUp(f []byte) (verb event.Verb, name []byte, known bool) {
	if name = v.renamed[string(f)]; name == nil {
		name = f
	}
	if v.opaque {
		return event.Step, name, true
	}
	if verb, known = event.VerbNamed(name); !known && len(name) <= 24 {
		var room [24]byte
		verb, known = event.VerbNamed(appendPlain(room[:0], name))
	}
	return verb, name, known
}

// likelyVerbs has parts of names, each with the verb that it suggests. The first that fits counts.
var likelyVerbs = [...][2]string{
	{"compare", "cas"}, {"cas", "cas"}, {"swap", "cas"}, {"unlock", "release"}, {"release", "release"}, {"lock", "acquire"},
	{"acquire", "acquire"}, {"drain", "drain"}, {"deq", "dequeue"}, {"pop", "dequeue"}, {"poll", "dequeue"}, {"enq", "enqueue"},
	{"push", "enqueue"}, {"offer", "enqueue"}, {"read", "read"}, {"get", "read"}, {"del", "delete"}, {"rem", "remove"},
	{"append", "append"}, {"add", "add"}, {"ins", "add"}, {"inc", "add"}, {"write", "write"}, {"put", "write"}, {"set", "write"},
	{"store", "write"}, {"update", "write"},
}

func unknownVerb(f []byte) *event.Error {
	name, likely := syntax.Excerpt(syntax.Name(f)), "read"
	for _, guess := range likelyVerbs {
		if strings.Contains(strings.ToLower(name), guess[0]) {
			likely = guess[1]
			break
		}
	}
	return &event.Error{
		Cause: fmt.Sprintf(":f %s is an operation of no built-in model", syntax.Excerpt(f)),
		Advice: fmt.Sprintf("if it is one of %s, say which, as in --rename %s; otherwise pass --model table, or write its model with the Go library",
			strings.Replace(verbList, " and ", " or ", 1), syntax.ShellWord(name+"="+likely)),
	}
}
