package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/chaosynth/chaosynth/internal/patch"
)

func complete(cmd *cobra.Command, flag string, offer cobra.CompletionFunc) {
	_ = cmd.RegisterFlagCompletionFunc(flag, offer) // it fails only for a flag that does not exist
}

// completePatch offers the presets, and files too.
func completePatch(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, preset := range patch.Presets() {
		names = append(names, cobra.CompletionWithDesc(preset.Name, preset.Description))
	}
	return names, cobra.ShellCompDirectiveDefault
}

// completeSetting offers the keys and, after the equals sign, a key's choices.
func completeSetting(_ *cobra.Command, _ []string, typed string) (offers []cobra.Completion, _ cobra.ShellCompDirective) {
	key, _, hasValue := strings.Cut(typed, "=")
	if param, err := patch.Find(key); err == nil && hasValue {
		for _, choice := range param.Choices {
			offers = append(offers, key+"="+choice)
		}
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
	for _, table := range patch.Tables() {
		for _, param := range table.Params() {
			if param.Kind != patch.ActionKind && strings.HasPrefix(param.Key, key) {
				offers = append(offers, cobra.CompletionWithDesc(param.Key+"=", param.Help))
			}
		}
	}
	return offers, cobra.ShellCompDirectiveNoSpace | cobra.ShellCompDirectiveNoFileComp
}
