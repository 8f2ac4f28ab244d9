package main

// These files try the command's features two at a time. Each pair must give a right
// answer or be refused by name, and no flag may be ignored in silence.
//
//	pairs_test.go         the features, and the rules for a pair
//	pairs_input_test.go   the data, in the form that a command line calls for
//	pairs_truth_test.go   the problem that a command line means, solved by brute force
//	pairs_answer_test.go  each output against that
//
// A seeded sample is tried by default, and all with: go test -run Pairs -pairs 0

import (
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var pairCount = flag.Int("pairs", 300, "how many pairs of features to try; 0 is all")

// features has a line for each: the flag under test, then those that it needs.
// DATA stands for the form of the input.
var features = []string{
	"DATA folder", "DATA pattern", "DATA gzip", "DATA summary", "DATA mtx", "DATA npy",

	"--response y2 --columns 1-6", "--responses y2,y", "--shared-lambda --responses y2,y", "--shared-lambda",
	"--columns 1-6", "--drop 7", "--weights w", "--unpenalized 6", "--covariates z.csv",
	"--na -999", "--footer 1",

	"--no-intercept", "--standardize", "--lambda 2", "--shape 2x3 --penalty diff:1", "--shape 2x3",
	"--penalty ridge:1-3", "--penalty ridge:4-5 --penalty ridge:1-3", "--penalty diff:2",
	"--penalty operator:L.mtx", "--penalty matrix:P.mtx", "--penalty fem:R1.mtx,R0.mtx",

	"--criterion loo", "--criterion reml", "--criterion robust", "--criterion lcurve",
	"--criterion ubre --sigma 1.2", "--criterion discrepancy --sigma 1.2",
	"--target-edf 4.5", "--gamma 1.4", "--sigma 1.2", "--robustness 0.5", "--robustness 0.5 --criterion robust",

	"-x t", "--order 1", "--order 3", "--spline", "--ar1 0.3", "--ar1 auto",
	"--derivatives --spline --fitted fitted.csv", "--derivatives --spline -x t --se --save model.json", "--save model.json --spline",

	"--method fd-newton", "--method secant", "--method broyden", "--method brent",
	"--floor 0", "--floor 50", "--start 3", "--classic", "--tol 0.01", "--max-iter 1", "--fd-step 0.001",

	"--solver gram", "--solver svd", "--solver sparse", "--solver iterative",
	"--edf exact", "--edf stochastic", "--probes 40", "--seed 5", "--seed 5 --edf stochastic",

	"--se", "--se --fitted fitted.csv", "--se --save model.json", "--level 0.8 --se --save model.json",
	"--coef coef.csv", "--fitted fitted.csv", "--history history.csv", "--plot plot.svg", "--save model.json",
}

// unpaired gives the reason for each flag that has no line in features.
var unpaired = map[string]string{
	"--json":        "every pair is reported with it",
	"--output":      "every summary is written with it",
	"--all":         "it is for gcv help",
	"--max-memory":  "it only refuses",
	"--missing":     "it only refuses",
	"--categorical": "it ends with the reading of a table",
	"--separator":   "it ends with the reading of a table",
	"--decimal":     "it ends with the reading of a table",
	"--header":      "it ends with the reading of a table",
	"--skip":        "it ends with the reading of a table",
	"--comments":    "it ends with the reading of a table",
	"--encoding":    "it ends with the reading of a table",
}

// mayChangeNothing lists the flags that ask for what may have happened anyway.
var mayChangeNothing = []string{"DATA", "--solver", "--edf", "--floor", "--tol", "--max-iter", "--fd-step"}

var pairedCommands = []string{"fit", "smooth", "curve", "compare", "criteria"}

// setting is a flag with its value, which is "" for a switch.
type setting struct{ flag, value string }

func parseFeature(line string) (settings []setting) {
	for word := range strings.FieldsSeq(line) {
		if word == "DATA" || word == "-x" || strings.HasPrefix(word, "--") {
			settings = append(settings, setting{flag: word})
		} else {
			settings[len(settings)-1].value = word
		}
	}
	return settings
}

// acceptedFlags holds the flags of each command, as its manual lists them.
var acceptedFlags = func() map[string][]string {
	label := regexp.MustCompile(`(?m)^  (?:-\w, )?(--?[a-z][a-z0-9-]*)`)
	accepted := map[string][]string{}
	for _, c := range commands() {
		for _, match := range label.FindAllStringSubmatch(c.Manual(true), -1) {
			accepted[c.Name] = append(accepted[c.Name], match[1])
		}
	}
	return accepted
}()

func accepts(command, flag string) bool { return slices.Contains(acceptedFlags[command], flag) }

// A trial is a command with the flags of some features.
type trial struct {
	command  string
	settings []setting
	tested   []setting // the first of each feature
}

// newTrial reports false if the features make no command line: a flag is for
// another command, or has two values.
func newTrial(command string, lines ...string) (trial, bool) {
	tr := trial{command: command}
	for _, line := range lines {
		settings := parseFeature(line)
		tr.tested = append(tr.tested, settings[0])
		for _, s := range settings {
			if slices.Contains(tr.settings, s) {
				continue
			}
			if !tr.takes(s) || tr.has(s.flag) && s.flag != "--penalty" {
				return tr, false
			}
			tr.settings = append(tr.settings, s)
		}
	}
	return tr, true
}

func (tr trial) takes(s setting) bool {
	switch s.flag {
	case "DATA":
		return tr.command != "smooth" || s.value != "summary" && s.value != "mtx" && s.value != "npy"
	case "--level":
		return accepts(tr.command, "--save")
	}
	return accepts(tr.command, s.flag)
}

func (tr trial) values(flag string) (values []string) {
	for _, s := range tr.settings {
		if s.flag == flag {
			values = append(values, s.value)
		}
	}
	return values
}

func (tr trial) has(flag string) bool     { return len(tr.values(flag)) > 0 }
func (tr trial) value(flag string) string { return strings.Join(tr.values(flag), ",") }

func (tr trial) String() string {
	text := tr.command
	for _, s := range tr.settings {
		text += strings.TrimRight(" "+s.flag+" "+s.value, " ")
	}
	return text
}

// flagsFor returns as arguments the settings that pass the filter.
func (tr trial) flagsFor(passes func(setting) bool) (args []string) {
	for _, s := range tr.settings {
		switch {
		case s.flag == "DATA" || !passes(s):
		case s.value == "":
			args = append(args, s.flag)
		case s.flag == "--lambda" || s.flag == "--start":
			forEachPenalty := slices.Repeat([]string{s.value}, max(1, len(tr.values("--penalty"))))
			args = append(args, s.flag, strings.Join(forEachPenalty, ","))
		default:
			args = append(args, s.flag, s.value)
		}
	}
	return args
}

// outcome is all that came of a trial.
type outcome struct {
	last    string // the last command that ran
	code    int
	stderr  string
	outputs map[string]string // by the command that printed it, or the file's name
}

func (o outcome) isRefusal() bool { return o.code == exitBadData || o.code == exitBadUsage }

// step runs a command, unless an earlier one was refused.
func (o *outcome) step(t *testing.T, command string, args ...[]string) {
	if o.isRefusal() {
		return
	}
	var stdout, stderr strings.Builder
	code := run(t.Context(), append([]string{command}, slices.Concat(args...)...), strings.NewReader(""), &stdout, &stderr)
	if code != 0 {
		o.code = code
	}
	o.last = command
	o.stderr += stderr.String()
	o.outputs[command] = stdout.String()
	checkWords(t, command, stderr.String())
}

// run runs the command on the given arguments: after reduce for a summary, and
// before predict for a model.
func (tr trial) run(t *testing.T, data []string) outcome {
	o := outcome{outputs: map[string]string{}}
	source := data
	isForReduce := func(s setting) bool { return tr.value("DATA") == "summary" && accepts("reduce", s.flag) }
	if tr.value("DATA") == "summary" {
		o.step(t, "reduce", data, tr.flagsFor(isForReduce), []string{"--output", "rows.sum"})
		source = []string{"rows.sum"}
	}
	flags := tr.flagsFor(func(s setting) bool { return accepts(tr.command, s.flag) && !isForReduce(s) })
	if accepts(tr.command, "--json") {
		flags = append(flags, "--json")
	}
	if tr.command == "compare" && !tr.has("--method") {
		flags = append(flags, "--method", "newton,fd-newton") // all nine take too long
	}
	o.step(t, tr.command, source, flags)
	if tr.has("--save") {
		isForPredict := func(s setting) bool { return accepts("predict", s.flag) }
		o.step(t, "predict", []string{"model.json", data[0]}, tr.flagsFor(isForPredict))
	}
	for _, name := range []string{"coef.csv", "fitted.csv", "history.csv", "plot.svg", "model.json"} {
		if text, err := os.ReadFile(name); err == nil {
			o.outputs[name] = string(text)
			must(t, os.Remove(name))
		}
	}
	return o
}

var (
	goName        = regexp.MustCompile(`\b(Settings|Series|Regression|Accumulator|Result|gcv|linsys|minimize)\.[A-Z]\w*|\bNaN\b|%!`)
	bareSolver    = regexp.MustCompile(` solvers? (gram|svd|sparse|iterative|banded)\b`)
	bareCriterion = regexp.MustCompile(` criterion (loo|reml|robust|ubre|lcurve|discrepancy|edf)\b`)
	namedFlag     = regexp.MustCompile(`--[a-z][a-z0-9-]*`)
	namedCommand  = regexp.MustCompile(`gcv (fit|smooth|predict|reduce)\b`)
)

// checkWords checks that messages are in the command's words.
func checkWords(t *testing.T, command, messages string) {
	hasBareSetting := bareSolver.MatchString(messages) || accepts(command, "--criterion") && bareCriterion.MatchString(messages)
	if goName.MatchString(messages) || hasBareSetting {
		t.Errorf("not in the command's words: %s", messages)
	}
	for line := range strings.Lines(messages) {
		for _, flag := range namedFlag.FindAllString(line, -1) {
			if !accepts(command, flag) && !namedCommand.MatchString(line) {
				t.Errorf("%s does not accept %s: %s", command, flag, line)
			}
		}
	}
}

// check applies all the rules, and reports whether there was an answer.
func (tr trial) check(t *testing.T) (isAnswered bool) {
	t.Chdir(t.TempDir())
	data := tr.writeInputs(t)
	o := tr.run(t, data)
	if o.isRefusal() {
		t.Logf("refused: %s", o.stderr)
		tr.checkRefusal(t, o)
		return false
	}
	tr.checkAnswer(t, o)
	for _, s := range tr.tested {
		tr.checkHeeded(t, s, data, o)
	}
	return true
}

func (tr trial) checkRefusal(t *testing.T, o outcome) {
	isNamed := func(s setting) bool {
		return strings.Contains(o.stderr, s.flag) || s.flag == "DATA" && strings.Contains(o.stderr, s.value)
	}
	if !slices.ContainsFunc(tr.settings, isNamed) {
		t.Errorf("the refusal names none of the flags: %s", o.stderr)
	}
	if o.last == "predict" {
		t.Errorf("predict refuses the model: %s", o.stderr)
	}
}

// checkHeeded checks that a flag has changed some output, or that a warning says why not.
func (tr trial) checkHeeded(t *testing.T, s setting, data []string, with outcome) {
	less := tr
	less.settings = slices.DeleteFunc(slices.Clone(tr.settings), func(other setting) bool { return other == s })
	isWarnedOf := strings.Contains(with.stderr, s.flag+" has no effect")
	report := with.outputs[tr.command]
	isDefault := slices.Contains(mayChangeNothing, s.flag) || strings.Contains(report, `"method": "`+s.value+`"`)
	isPinned := (tr.has("--floor") || s.flag == "--classic") && strings.Contains(report, `"status": "at-floor"`)
	showsNoEDF := tr.command == "compare" && tr.value("--criterion") == "discrepancy"
	isAboutEDF := s.flag == "--seed" || s.flag == "--probes"
	if !isWarnedOf && (isDefault || isPinned || showsNoEDF && isAboutEDF) {
		return
	}
	without := less.run(t, data)
	if isWarnedOf && tr.has("--save") && accepts("predict", s.flag) {
		without.outputs["predict"] = with.outputs["predict"] // the warning is not about predict, which got the flag too
	}
	isSame := maps.EqualFunc(with.outputs, without.outputs, func(a, b string) bool { return substance(a) == substance(b) })
	switch {
	case isWarnedOf && !isSame && !without.isRefusal():
		t.Errorf("%s is said to have no effect, but has one", s.flag)
	case !isWarnedOf && isSame && with.stderr == without.stderr:
		t.Errorf("%s is ignored in silence: %s", s.flag, report)
	}
}

var incidental = regexp.MustCompile(`"(seconds|criterion)": .*|(?s:"warnings": \[(\]|.*?\n *\]))`)

// substance returns an output without its timings, its warnings and the criterion's name.
func substance(output string) string { return incidental.ReplaceAllString(output, "") }

func TestPairsHaveALineForEveryFlag(t *testing.T) {
	hasLine := map[string]bool{}
	for _, line := range features {
		hasLine[parseFeature(line)[0].flag] = true
	}
	all := slices.Concat(slices.Collect(maps.Values(acceptedFlags))...)
	for _, flag := range all {
		if hasLine[flag] == (unpaired[flag] != "") {
			t.Errorf("%s needs a line in either features or unpaired", flag)
		}
	}
	for flag := range unpaired {
		if !slices.Contains(all, flag) {
			t.Errorf("no manual lists %s", flag)
		}
	}
}

// A feature that is always refused would pass in every pair.
func TestPairsAreOfFeaturesThatWorkAlone(t *testing.T) {
	for _, line := range features {
		isAnswered := false
		for _, command := range pairedCommands {
			tr, ok := newTrial(command, line)
			if ok && !isAnswered {
				t.Run(tr.String(), func(t *testing.T) { isAnswered = tr.check(t) })
			}
		}
		if !isAnswered {
			t.Errorf("no command answers with %s", line)
		}
	}
}

func TestPairs(t *testing.T) {
	var trials []trial
	for _, command := range pairedCommands {
		for i, first := range features {
			for _, second := range features[:i] {
				if tr, ok := newTrial(command, second, first); ok {
					trials = append(trials, tr)
				}
			}
		}
	}
	if 0 < *pairCount && *pairCount < len(trials) {
		random := rand.New(rand.NewPCG(1, 7))
		random.Shuffle(len(trials), func(i, j int) { trials[i], trials[j] = trials[j], trials[i] })
		trials = trials[:*pairCount]
	}
	for _, tr := range trials {
		t.Run(tr.String(), func(t *testing.T) { tr.check(t) })
	}
}
