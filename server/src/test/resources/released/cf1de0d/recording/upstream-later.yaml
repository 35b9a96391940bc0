Orders/Get: {reply: {note: later}}
Orders/Watch: {reply: {note: later}}
Orders/Import: {reply: {note: later}}
Orders/Sync: {reply: {note: later}}
