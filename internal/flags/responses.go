package flags

func (o *Options) nothingToShare(work Work) string {
	if !work.HasList {
		return "there is one response. --responses fits several"
	}
	return o.lambdaIsGiven(work)
}

// checkResponses refuses a second way to name the response.
func (o *Options) checkResponses() error {
	if o.Spec.Response != "" && o.Spec.Responses != "" {
		return Usagef("--responses takes the place of -y, so give only one of them")
	}
	return nil
}

// CheckList refuses the outputs that are of a single response.
func (o *Options) CheckList() error {
	for _, name := range []string{"plot", "history"} {
		if o.isGiven(name) {
			return Usagef("--%s shows one response, so it cannot go with --responses; choose one with -y", name)
		}
	}
	return nil
}
