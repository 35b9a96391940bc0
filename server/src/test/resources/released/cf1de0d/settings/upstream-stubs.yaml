Forward: {reply: {text: by proxy}}
Ask: {reply: {text: near}}
Tell: {reply: {text: far}}
