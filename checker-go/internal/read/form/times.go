package form

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A reading is a time as a row has it: whole + billionths of some unit.
type reading struct {
	whole      int64
	billionths int32
	// traits has KnownUnit, Decimal and Calendar.
	traits event.Traits
}

const billion = 1e9

func (t reading) plus(other reading, sign int32) reading {
	t.whole, t.billionths, t.traits = t.whole+int64(sign)*other.whole, t.billionths+sign*other.billionths, t.traits|other.traits&event.Decimal
	if t.billionths >= billion {
		t.whole, t.billionths = t.whole+1, t.billionths-billion
	} else if t.billionths < 0 {
		t.whole, t.billionths = t.whole-1, t.billionths+billion
	}
	return t
}

// parseTime reads an integer, a decimal or a date and time, quoted or not. With
// a unit, the result is in nanoseconds.
func parseTime(text []byte, unit time.Duration) (t reading, ok bool) {
	text = bytes.Trim(bytes.TrimPrefix(text, []byte("#inst")), `" `)
	if len(text) > len("2006-01-02") && text[4] == '-' && text[7] == '-' {
		return parseCalendar(string(text))
	}
	if t.whole, ok = syntax.Integer(text); !ok {
		t, ok = parseDecimal(strings.TrimRight(string(text), "NM"))
	}
	if unit == 0 || !ok {
		return t, ok
	}
	if most := math.MaxInt64/int64(unit) - 1; t.whole > most || t.whole < -most {
		return t, false
	}
	return reading{whole: t.whole*int64(unit) + int64(t.billionths)*int64(unit)/billion, traits: event.KnownUnit}, true
}

// parseDecimal is exact to nine places, where a float would make distinct times equal.
func parseDecimal(text string) (t reading, ok bool) {
	text, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	mantissa, power, scientific := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, pointed := strings.Cut(mantissa, ".")
	shift, err := strconv.Atoi(power)
	digits, point := whole+fraction, len(whole)+shift
	if scientific && (err != nil || shift > 99 || shift < -99) || digits == "" || strings.Trim(digits, "0123456789") != "" {
		return t, false
	}
	digits = strings.Repeat("0", 1+max(0, -point)) + digits + strings.Repeat("0", 9+max(0, point-len(digits)))
	point = 1 + max(0, point)
	if t.whole, err = strconv.ParseInt(digits[:point], 10, 64); err != nil {
		return t, false
	}
	billionths, _ := strconv.Atoi(digits[point : point+9])
	if t.billionths = int32(billionths); pointed && !scientific || billionths != 0 {
		t.traits = event.Decimal
	}
	if negative {
		t = reading{}.plus(t, -1)
	}
	return t, true
}

// parseCalendar reads RFC 3339, also with a space for its T. A time without a zone is taken as UTC.
func parseCalendar(text string) (reading, bool) {
	text, traits := text[:10]+"T"+strings.ToUpper(text[11:]), event.KnownUnit|event.Calendar
	t, err := time.Parse(time.RFC3339Nano, text)
	for _, layout := range [...]string{"2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07"} {
		if err != nil {
			t, err = time.Parse(layout, text)
		}
	}
	if err != nil {
		t, err = time.Parse("2006-01-02T15:04:05", text)
		traits |= event.NoZone
	}
	return reading{whole: t.UnixNano(), traits: traits}, err == nil && 1678 <= t.Year() && t.Year() < 2262
}

// meansNever finds what programs write for a return that did not come.
func meansNever(text []byte) bool {
	if isNil(text) {
		return true
	}
	if text = bytes.Trim(text, `"#+`); hasPrefix(text, "0001-01-01") || len(text) >= 19 && hasPrefix(text, "922337203685477") {
		return true // Go's zero time, and the greatest integer, which a float rounds.
	}
	if len(text) > len("infinity") || len(text) > 0 && text[0]-'0' < 10 {
		return false
	}
	switch string(bytes.ToLower(text)) {
	case "", "-", "inf", "infinity", "nan", "na", "n/a", "none":
		return true
	}
	return false
}

// span returns the times of a row's call and return. Any two of its start, end
// and duration give them, and a plain time is whichever of the first two is missing.
func (p *Parser) span(r *record) (call, end reading, returned bool, refusal *event.Error) {
	from, to := startField, endField
	switch hasStart, hasEnd, hasDuration := r.fields[from] != nil, r.fields[to] != nil, r.fields[durationField] != nil; {
	case r.fields[timeField] == nil:
	case !hasStart && !hasEnd && hasDuration:
		return call, end, false, &event.Error{
			Cause:  "this row has a time and a duration, and does not say whether the time is its call's or its return's",
			Advice: "pass --columns " + r.mapping(startField, timeField) + " or --columns " + r.mapping(endField, timeField),
		}
	case !hasStart:
		from = timeField
	case !hasEnd && !hasDuration:
		to = timeField
	}
	read := func(f field) (t reading) {
		unit, ok := cmp.Or(r.units[f], p.unit, r.units[from], r.units[to]), false
		if t, ok = parseTime(r.fields[f], unit); !ok && refusal == nil {
			refusal = notATime(r, f)
		}
		return t
	}
	returned = !meansNever(r.fields[to])
	if r.fields[from] != nil || !returned || isNil(r.fields[durationField]) {
		call = read(from)
	}
	if returned {
		end = read(to)
	}
	if hasCall := r.fields[from] != nil; (hasCall && r.fields[to] == nil || !hasCall && returned) && !meansNever(r.fields[durationField]) {
		length := read(durationField)
		if returned = true; hasCall {
			end = call.plus(length, 1)
		} else {
			call = end.plus(length, -1)
		}
		if (length.traits^call.traits)&event.KnownUnit != 0 && refusal == nil {
			refusal = &event.Error{Cause: "only one of this row's time and its duration has a unit", Advice: "give the other's, as in --columns unit=ms"}
		}
	}
	// Programs leave 0 or -1 where no return came.
	isUnset := end.billionths == 0 && end.whole < call.whole && (string(r.fields[to]) == "0" || string(r.fields[to]) == "-1")
	return call, end, returned && !isUnset, refusal
}

func notATime(r *record, f field) *event.Error {
	if isNil(r.fields[f]) {
		return &event.Error{Cause: "this row has no time of its call", Advice: "give every row one, or name its column with --columns start=NAME"}
	}
	return &event.Error{
		Cause:  fmt.Sprintf("this row's %s is %s, which is not a time", r.name(f), syntax.Excerpt(r.fields[f])),
		Advice: fmt.Sprintf("write an integer of 64 bits, a decimal or RFC 3339, or name another column with --columns %s=NAME", f),
	}
}
