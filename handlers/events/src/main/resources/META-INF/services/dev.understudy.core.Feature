dev.understudy.events.EventsFeature
