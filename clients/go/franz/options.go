package franz

import (
	"context"
	"net"
	"runtime"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kversion"
	"github.com/twmb/franz-go/pkg/sasl"
)

// connecting returns, of an application's options, only what a connection needs. Others may belong
// to one client alone, as a hook that registers metrics does.
//
// An option is opaque until a client is made of it. Hooks are called in order, and before the
// client starts anything, so the first one reads the settings and then abandons the making.
func connecting(opts []kgo.Opt) (needed []kgo.Opt, err error) {
	first := onNewClient(func(draft *kgo.Client) {
		needed = connectionOf(draft)
		runtime.Goexit()
	})
	done := make(chan struct{})
	go func() {
		defer close(done)
		noTopics := []kgo.Opt{kgo.ConsumeTopics(), kgo.ConsumePartitions(nil)}
		_, err = kgo.NewClient(slices.Concat([]kgo.Opt{kgo.WithHooks(first)}, opts, noTopics)...)
	}()
	<-done
	return needed, err
}

type onNewClient func(*kgo.Client)

func (hook onNewClient) OnNewClient(client *kgo.Client) { hook(client) }

func connectionOf(draft *kgo.Client) []kgo.Opt {
	software := draft.OptValues(kgo.SoftwareNameAndVersion)
	opts := []kgo.Opt{
		kgo.DisableClientMetrics(),
		kgo.SoftwareNameAndVersion(software[0].(string), software[1].(string)),
		kgo.SeedBrokers(draft.OptValue(kgo.SeedBrokers).([]string)...),
		kgo.ClientID(draft.OptValue(kgo.ClientID).(string)),
		// By now it holds the TLS settings and the dial timeout.
		kgo.Dialer(draft.OptValue(kgo.Dialer).(func(context.Context, string, string) (net.Conn, error))),
		kgo.MinVersions(draft.OptValue(kgo.MinVersions).(*kversion.Versions)),
		kgo.MaxVersions(draft.OptValue(kgo.MaxVersions).(*kversion.Versions)),
		// Long enough for a writer's two connections to stay open.
		kgo.ConnIdleTimeout(max(draft.OptValue(kgo.ConnIdleTimeout).(time.Duration), 30*time.Second)),
		kgo.RequestTimeoutOverhead(draft.OptValue(kgo.RequestTimeoutOverhead).(time.Duration)),
		kgo.OnRebootstrapRequired(draft.OptValue(kgo.OnRebootstrapRequired).(func() ([]string, error))),
	}
	for _, login := range draft.OptValue(kgo.SASL).([]sasl.Mechanism) {
		// Wrapped, or our client would close a login that the application still uses.
		opts = append(opts, kgo.SASL(struct{ sasl.Mechanism }{login}))
	}
	if logger, ok := draft.OptValue(kgo.WithLogger).(kgo.Logger); ok {
		opts = append(opts, kgo.WithLogger(logger))
	}
	if ctx, ok := draft.OptValue(kgo.WithContext).(context.Context); ok {
		opts = append(opts, kgo.WithContext(ctx))
	}
	return opts
}
