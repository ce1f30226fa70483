defaults: [base, family/copenhagen@_here_, _self_]
name: calls
url: https://ndownloader.figshare.com/files/14579972
tried: true
