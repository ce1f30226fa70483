defaults: [base, family/copenhagen@_here_, _self_]
name: sms
url: https://ndownloader.figshare.com/files/14579975
tried: true
